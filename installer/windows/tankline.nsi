; Tankline's installer. It needs no administrator: files, shortcut and registry entry are all the user's own.
; build.py defines IMAGE, SETUP, VERSION, RUNTIME and KILOBYTES.

Target amd64-unicode
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID bzip2 ; zlib would pass 200 MB, and lzma takes five times as long to pack

!include MUI2.nsh
!include LogicLib.nsh
!include WinVer.nsh

!define ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Tankline"
!define PYTHONW "$INSTDIR\${RUNTIME}\pythonw.exe"

Name "Tankline ${VERSION}"
OutFile "${SETUP}"
BrandingText "Tankline"
InstallDir "$LOCALAPPDATA\Programs\Tankline"
InstallDirRegKey HKCU "${ENTRY}" InstallLocation

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "Tankline"
VIAddVersionKey ProductVersion "${VERSION}"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey FileDescription "Tankline setup"
VIAddVersionKey LegalCopyright "See THIRD-PARTY-NOTICES.txt"

!define MUI_ICON "${IMAGE}/tankline.ico"
!define MUI_UNICON "${IMAGE}/tankline.ico"
!define MUI_FINISHPAGE_RUN "${PYTHONW}"
!define MUI_FINISHPAGE_RUN_PARAMETERS "-m main"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A running program can't be opened for writing. Nothing is removed while Tankline runs; silent set-up exits with 2.
!macro WaitUntilClosed program
    ${DoWhile} ${FileExists} "$INSTDIR\${RUNTIME}\${program}"
        ClearErrors
        FileOpen $0 "$INSTDIR\${RUNTIME}\${program}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Tankline is running, or its folder is read-only. Save your work, close Tankline and choose Retry." /SD IDCANCEL IDCANCEL`
            SetErrorLevel 2
            Abort "Nothing was changed."
        ${EndIf}
    ${Loop}
!macroend

!macro RemoveRuntime
    !insertmacro WaitUntilClosed pythonw.exe
    !insertmacro WaitUntilClosed python.exe
    RMDir /r "$INSTDIR\${RUNTIME}"
!macroend

Function .onInit
    ; Qt needs version 1809, which is this build.
    ${IfNot} ${AtLeastWin10}
    ${OrIfNot} ${AtLeastBuild} 17763
        MessageBox MB_OK|MB_ICONSTOP "Tankline needs Windows 10 version 1809 or later." /SD IDOK
        Abort
    ${EndIf}
FunctionEnd

Section Install
    ; An older version's modules must not stay behind among the new ones.
    !insertmacro RemoveRuntime
    SetOutPath "$INSTDIR"
    File /r "${IMAGE}/*"
    WriteUninstaller "$INSTDIR\Uninstall Tankline.exe"

    ; The shortcut starts in the folder set here, so that files aren't saved among the program's.
    SetOutPath "$DOCUMENTS"
    CreateShortcut "$SMPROGRAMS\Tankline.lnk" "${PYTHONW}" "-m main" "$INSTDIR\tankline.ico" 0 SW_SHOWNORMAL "" \
        "Production, stock and shipping plans"

    WriteRegStr HKCU "${ENTRY}" DisplayName "Tankline"
    WriteRegStr HKCU "${ENTRY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${ENTRY}" DisplayIcon "$INSTDIR\tankline.ico"
    WriteRegStr HKCU "${ENTRY}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${ENTRY}" UninstallString '"$INSTDIR\Uninstall Tankline.exe"'
    WriteRegStr HKCU "${ENTRY}" QuietUninstallString '"$INSTDIR\Uninstall Tankline.exe" /S'
    WriteRegDWORD HKCU "${ENTRY}" EstimatedSize ${KILOBYTES}
    WriteRegDWORD HKCU "${ENTRY}" NoModify 1
    WriteRegDWORD HKCU "${ENTRY}" NoRepair 1
SectionEnd

Section Uninstall
    !insertmacro RemoveRuntime
    Delete "$INSTDIR\tankline.cmd"
    Delete "$INSTDIR\tankline.ico"
    Delete "$INSTDIR\THIRD-PARTY-NOTICES.txt"
    Delete "$INSTDIR\Uninstall Tankline.exe"
    RMDir "$INSTDIR" ; only if it is empty: the user may keep files here
    Delete "$SMPROGRAMS\Tankline.lnk"
    DeleteRegKey HKCU "${ENTRY}"
SectionEnd
