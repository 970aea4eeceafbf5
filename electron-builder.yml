appId: feederdesk.console
productName: feederdesk
copyright: The feederdesk authors
directories:
  output: release
  buildResources: packaging
publish: null

# SQLite's N-API binaries serve Node and Electron alike.
npmRebuild: false

files:
  - bin
  - db
  - dist
  - examples
  - packaging/icon.png
  - '!node_modules/node-linux-*{,/**}'
  - '!node_modules/better-sqlite3/{deps,src}{,/**}'
  - '!node_modules/better-sqlite3/prebuilds/{darwin,linuxmusl}-*'
  - '!**/*.{map,d.mts,d.cts}'

# Workers, SQLite and the command line read real files, not Electron's archive.
asarUnpack: ['**']

extraResources:
  - docs
  - schema
  - from: dist/THIRD-PARTY-LICENSES.txt
    to: ../THIRD-PARTY-LICENSES.txt

electronLanguages: [en-US, zh-CN]
electronFuses:
  # feederdesk-cli needs it.
  runAsNode: true
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  grantFileProtocolExtraPrivileges: false
  onlyLoadAppFromAsar: true

win:
  target: [nsis, portable]
  icon: packaging/icon.png
  extraFiles:
    - from: packaging/feederdesk-cli.cmd
      to: feederdesk-cli.cmd
nsis:
  artifactName: ${name}-${version}-setup.${ext}
  oneClick: false
  perMachine: false
  allowElevation: false
  allowToChangeInstallationDirectory: true
  deleteAppDataOnUninstall: false
  installerLanguages: [en_US, zh_CN]
  include: packaging/installer.nsh
portable:
  artifactName: ${name}-${version}-portable.${ext}
  requestExecutionLevel: user
  # Each start unpacks into a folder of its own, so that a second start deletes none of the first one's files.
  # electron-builder's manual says `false` for this, but its code (NsisTarget) wants `true`.
  # Do not add `useZip`: the launcher may then not have made that folder yet.
  unpackDirName: true

linux:
  target: [AppImage, deb]
  icon: packaging/icon.png
  category: Science;Engineering
  synopsis: Dispatch console for active distribution networks
  maintainer: The feederdesk authors
  syncDesktopName: true
  extraFiles:
    - from: packaging/feederdesk-cli
      to: feederdesk-cli
appImage:
  # By default its menu entry would turn the sandbox off everywhere, also where the system allows one.
  executableArgs: []
# A deb must name a home page. `package:linux` gives it the installed manual: set here, Windows would link to it too.
deb:
  depends:
    # This list replaces electron-builder's own, so that comes first.
    - libgtk-3-0
    - libnotify4
    - libnss3
    - libxss1
    - libxtst6
    - xdg-utils
    - libatspi2.0-0
    - libuuid1
    - libsecret-1-0
    # Electron links these too. On Ubuntu 24.04 the old name alone can bring in an OSS stand-in that lacks symbols.
    - libasound2t64 | libasound2
    - libgbm1
    - libudev1
