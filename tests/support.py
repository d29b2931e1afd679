"""What the tests share: the optional reference folder and LibreOffice."""

import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
SOFFICE = shutil.which("soffice") or shutil.which("libreoffice")

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference workbooks are not beside this clone")
needs_libreoffice = pytest.mark.skipif(not SOFFICE, reason="LibreOffice is not installed")


def libreoffice_convert(books, folder, extension="xlsx"):
    """Open each workbook in LibreOffice and save it into `folder`. Returns the new files."""
    profile = (folder / "profile").as_uri()
    command = [SOFFICE, f"-env:UserInstallation={profile}", "--headless", "--convert-to", extension, "--outdir"]
    subprocess.run([*command, folder, *books], check=True, capture_output=True, timeout=300)
    return [folder / f"{Path(book).stem}.{extension}" for book in books]
