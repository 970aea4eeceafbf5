@echo off
rem The command line of an installed feederdesk, run by the Node.js inside Electron.
setlocal
set ELECTRON_RUN_AS_NODE=1
"%~dp0feederdesk.exe" "%~dp0resources\app.asar.unpacked\bin\feederdesk.js" %*
exit /b %errorlevel%
