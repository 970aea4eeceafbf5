# Windows lists these links beside the installed program. Only the installer knows where the manual will lie.
!macro customInstall
  WriteRegStr SHELL_CONTEXT "${UNINSTALL_REGISTRY_KEY}" "HelpLink" "$INSTDIR\resources\docs"
  WriteRegStr SHELL_CONTEXT "${UNINSTALL_REGISTRY_KEY}" "Readme" "$INSTDIR\resources\docs\install.md"
!macroend
