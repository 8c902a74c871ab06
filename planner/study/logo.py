"""Reads the logo with the study, so that a bad one is refused before anything is simulated."""

import base64
import io
import warnings
from pathlib import Path

from planner.language import Text
from planner.study.records import Draft

_LARGEST_PX = (720, 240)  # over 300 dots an inch at the size printed


def read_logo(draft: Draft, folder: Path) -> str | None:
    """As a PNG in base 64, which results.json can hold."""
    if not (name := draft.settings["logo"]):
        return None
    place = draft.settings.place("logo")
    if (path := _find(name, folder)) is None:
        draft.log.error(
            place,
            Text('The logo "{name}" was not found.', name=name),
            Text("Put the file beside the study, type its whole path, or leave logo blank."),
        )
    elif (picture := _as_png(path)) is None:
        draft.log.error(
            place,
            Text('The logo "{name}" cannot be read as a PNG or JPEG picture.', name=name),
            Text("Save it as a PNG of ordinary size, or leave logo blank."),
        )
    else:
        return base64.b64encode(picture).decode()
    return None


def _find(name: str, folder: Path) -> Path | None:
    """Beside the study, or else in the working folder. Windows copies a path with quotes."""
    path = Path(name.strip('"').replace("\\", "/"))
    try:
        return next(filter(Path.is_file, (folder / path, path)), None)
    except (OSError, ValueError):
        return None


def _as_png(path: Path) -> bytes | None:
    from PIL import Image, ImageOps

    try:
        with (
            warnings.catch_warnings(action="error", category=Image.DecompressionBombWarning),
            Image.open(path, formats=("PNG", "JPEG")) as opened,
        ):
            picture = ImageOps.exif_transpose(opened).convert("RGBA")
    except (
        OSError,
        ValueError,
        SyntaxError,  # Pillow's word for a broken PNG
        Image.DecompressionBombError,
        Image.DecompressionBombWarning,
    ):
        return None
    picture.thumbnail(_LARGEST_PX, Image.Resampling.LANCZOS)
    file = io.BytesIO()
    picture.save(file, "PNG", optimize=True, icc_profile=None)
    return file.getvalue()
