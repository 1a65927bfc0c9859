<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-apple2-disk">
    <comment>Apple II disk image</comment>
    <generic-icon name="media-floppy"/>
    <!-- Below the usual weight of 50: .po is gettext's first, and .do Stata's. -->
    <glob pattern="*.po" weight="30"/>
    <glob pattern="*.do" weight="30"/>
    <glob pattern="*.d13"/>
    <glob pattern="*.hdv"/>
  </mime-type>
  <mime-type type="application/x-apple2-2mg">
    <comment>Apple II 2IMG disk image</comment>
    <generic-icon name="media-floppy"/>
    <magic priority="50">
      <match type="string" offset="0" value="2IMG"/>
    </magic>
    <glob pattern="*.2mg"/>
    <glob pattern="*.2img"/>
  </mime-type>
  <mime-type type="application/x-apple2-nib">
    <comment>Apple II nibble disk image</comment>
    <generic-icon name="media-floppy"/>
    <!-- Interface Builder has .nib too. -->
    <glob pattern="*.nib" weight="30"/>
  </mime-type>
  <mime-type type="application/x-apple2-woz">
    <comment>Apple II WOZ disk image</comment>
    <generic-icon name="media-floppy"/>
    <magic priority="50">
      <match type="string" offset="0" value="WOZ1\xff\n\r\n"/>
      <match type="string" offset="0" value="WOZ2\xff\n\r\n"/>
    </magic>
    <glob pattern="*.woz"/>
  </mime-type>
  <mime-type type="application/x-apple2-diskcopy">
    <comment>DiskCopy 4.2 disk image</comment>
    <generic-icon name="media-floppy"/>
    <glob pattern="*.dc42"/>
    <glob pattern="*.dc" weight="30"/>
  </mime-type>
  <mime-type type="application/x-atari-atr">
    <comment>Atari ATR disk image</comment>
    <generic-icon name="media-floppy"/>
    <!-- Two bytes say little, so the sector size must be 128 or 256 as well. -->
    <magic priority="50">
      <match type="little16" offset="0" value="0x0296">
        <match type="little16" offset="4" value="128"/>
        <match type="little16" offset="4" value="256"/>
      </match>
    </magic>
    <glob pattern="*.atr"/>
  </mime-type>
  <mime-type type="application/x-atari-atx">
    <comment>Atari ATX disk image</comment>
    <generic-icon name="media-floppy"/>
    <magic priority="50">
      <match type="string" offset="0" value="AT8X"/>
    </magic>
    <glob pattern="*.atx"/>
  </mime-type>
  <mime-type type="application/x-atari-dcm">
    <comment>Atari DiskComm archive</comment>
    <generic-icon name="media-floppy"/>
    <!-- DICOM has .dcm first. -->
    <glob pattern="*.dcm" weight="30"/>
  </mime-type>
  <mime-type type="application/x-atari-xfd">
    <comment>Atari XFD disk image</comment>
    <generic-icon name="media-floppy"/>
    <glob pattern="*.xfd"/>
  </mime-type>
  <mime-type type="application/x-trs80-disk">
    <comment>TRS-80 disk image</comment>
    <generic-icon name="media-floppy"/>
    <glob pattern="*.dmk"/>
    <glob pattern="*.jv1"/>
    <glob pattern="*.jv3"/>
  </mime-type>
  <mime-type type="application/x-hfe-floppy-image">
    <comment>HFE floppy disk image</comment>
    <generic-icon name="media-floppy"/>
    <magic priority="50">
      <match type="string" offset="0" value="HXCPICFE"/>
      <match type="string" offset="0" value="HXCHFEV3"/>
    </magic>
    <glob pattern="*.hfe"/>
  </mime-type>
  <mime-type type="application/x-imagedisk">
    <comment>ImageDisk floppy disk image</comment>
    <generic-icon name="media-floppy"/>
    <magic priority="50">
      <match type="string" offset="0" value="IMD 1."/>
      <match type="string" offset="0" value="ATR2IMD "/>
    </magic>
    <glob pattern="*.imd"/>
  </mime-type>
  <mime-type type="application/x-dsk-disk">
    <comment>Floppy disk image</comment>
    <generic-icon name="media-floppy"/>
    <!-- Many machines use .dsk, and only the content tells which. -->
    <glob pattern="*.dsk" weight="40"/>
  </mime-type>
</mime-info>
