"""The installed release as a wheel again, however it was installed."""

import base64
import csv
import hashlib
import io
import zipfile
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path

import grader
import service

_KEPT_METADATA = ("METADATA", "WHEEL", "entry_points.txt", "licenses/LICENSE")


def installed_wheel() -> tuple[str, bytes]:
    """Give the wheel's file name and contents. The code is the code that is running now."""
    distribution = metadata.distribution("parsegrade")
    stem = f"parsegrade-{distribution.version}"
    files = dict(sorted(_package_files().items()))
    for name in _KEPT_METADATA:
        if (text := distribution.read_text(name)) is not None:
            files[f"{stem}.dist-info/{name}"] = text.encode()
    record = f"{stem}.dist-info/RECORD"
    return f"{stem}-py3-none-any.whl", zipped({**files, record: _record(files, record)})


def zipped(files: Mapping[str, bytes]) -> bytes:
    """Zip files, with the same bytes every time. Those that start with #! are executable."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # Unix, or the mode is ignored when the zip is made on Windows.
            entry.external_attr = (0o100755 if data.startswith(b"#!") else 0o100644) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _package_files() -> dict[str, bytes]:
    folders = {package.__name__: Path(package.__path__[0]) for package in (grader, service)}
    if not (folders["service"] / "_migrations").is_dir():
        folders["service/_migrations"] = folders["service"].parent / "migrations"
    return {
        f"{name}/{path.relative_to(folder).as_posix()}": path.read_bytes()
        for name, folder in folders.items()
        for path in folder.rglob("*")
        if path.is_file()
        and not any(p.startswith((".", "__pycache__")) for p in path.relative_to(folder).parts)
    }


def _record(files: Mapping[str, bytes], own_name: str) -> bytes:
    text = io.StringIO()
    rows = csv.writer(text, lineterminator="\n")
    for name, data in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
        rows.writerow([name, f"sha256={digest}", len(data)])
    rows.writerow([own_name, "", ""])
    return text.getvalue().encode()
