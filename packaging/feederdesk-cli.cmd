@echo off
rem The command line of an installed feederdesk, run by the Node.js inside Electron.
rem Electron writes UTF-8 bytes, so the console takes that code page for the while.
rem Keep this file ASCII. chcp would swallow redirected input, hence its "<nul".
setlocal
set ELECTRON_RUN_AS_NODE=1
set FEEDERDESK_CODE_PAGE=
rem The number follows a colon in every language, and some end it with a full stop.
for /f "tokens=2 delims=:." %%p in ('chcp ^<nul') do set FEEDERDESK_CODE_PAGE=%%p
chcp 65001 <nul >nul 2>nul
"%~dp0feederdesk.exe" "%~dp0resources\app.asar.unpacked\bin\feederdesk.js" %*
set FEEDERDESK_STATUS=%errorlevel%
if defined FEEDERDESK_CODE_PAGE chcp %FEEDERDESK_CODE_PAGE% <nul >nul 2>nul
exit /b %FEEDERDESK_STATUS%
