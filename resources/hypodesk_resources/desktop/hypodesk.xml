<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-hypodesk-project">
    <comment>Hypodesk project</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <icon name="hypodesk"/>
    <glob pattern="*.hypodesk"/>
    <magic priority="70">
      <match type="string" offset="0" value="SQLite format 3">
        <match type="string" offset="68" value="Hypo"/>
      </match>
    </magic>
  </mime-type>
  <mime-type type="application/x-hypodesk-pack">
    <comment>Hypodesk project with its waveforms</comment>
    <sub-class-of type="application/zip"/>
    <icon name="hypodesk"/>
    <glob pattern="*.hypopack"/>
  </mime-type>
  <mime-type type="text/x-hypodesk-lesson">
    <comment>Hypodesk lesson</comment>
    <sub-class-of type="text/plain"/>
    <icon name="hypodesk"/>
    <glob pattern="*.lesson" weight="40"/>
  </mime-type>
</mime-info>
