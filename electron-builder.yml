# `npm run package` builds the installers for the system that it runs on, into release/.
appId: app.standwave.workstation
copyright: Copyright © 2026 The Standwave authors
artifactName: ${name}-${version}-${os}-${arch}.${ext}

directories:
  # icon.svg here becomes each system's icon.
  buildResources: resources
  output: release

files:
  - dist/electron
  - dist/renderer
  - dist/report
  - LICENSE
  - "!node_modules/koffi/{doc,lib,vendor}"

# Both native modules ship Node-API binaries, which Electron loads as they are.
npmRebuild: false
asarUnpack:
  - node_modules/{koffi,@koromix,@serialport/bindings-cpp}/**

electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  # The page and its module scripts are loaded as files from the archive.
  grantFileProtocolExtraPrivileges: true
  # Flipping a fuse breaks the signature that Apple silicon needs.
  resetAdHocDarwinSignature: true

fileAssociations:
  - ext: s1p
    name: Touchstone one-port
    description: Touchstone one-port network
    mimeType: application/x-touchstone-s1p
    role: Viewer

win:
  target: nsis
nsis:
  oneClick: false
  allowToChangeInstallationDirectory: true
  # File associations need it.
  perMachine: true

mac:
  target: dmg
  category: public.app-category.utilities
  # Ad hoc, without which Apple silicon will not run it. Name a Developer ID here to sign it.
  identity: "-"
  extendInfo:
    # Without it, macOS 15 refuses every connection on the LAN, and does not ask.
    NSLocalNetworkUsageDescription: Standwave connects to your instruments over the local network.

# The default runtime needs FUSE 2, which Ubuntu no longer installs, and its desktop entry switches the sandbox off.
toolsets:
  appimage: "1.0.3"

linux:
  # A deb would need a home page.
  target: AppImage
  category: Science
  synopsis: One-port vector network analyzer
  maintainer: The Standwave authors
