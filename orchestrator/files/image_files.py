"""Image files as arrays of pixels, and back, keeping what a file holds beside them."""

import io
import os
import re
import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps, UnidentifiedImageError

from solvers.errors import InputError

MAX_PIXELS = 50_000_000
FORMATS = {"png": "PNG", "tif": "TIFF", "tiff": "TIFF", "bmp": "BMP", "jpg": "JPEG", "jpeg": "JPEG"}


@dataclass(frozen=True)
class ImageFile:
    pixels: NDArray[Any]
    """By channel, row and column: one channel or three, of 8 or 16 bits."""

    alpha: Image.Image | None = None
    is_lossy: bool = False
    kept: dict[str, Any] = field(default_factory=dict)
    """The resolution, the colour profile and the camera's data."""

    notes: list[str] = field(default_factory=list)

    def check_format(self, extension: str) -> None:
        lost = "transparency" if self.alpha else "16 bits" if self.pixels.dtype == np.uint16 else ""
        if lost and FORMATS[extension] not in ("PNG", "TIFF"):
            raise InputError(f"A .{extension} file would lose the image's {lost}. Write a .png or .tif file.")

    def encoded(self, pixels: NDArray[Any], extension: str) -> bytes:
        """A file like this one, with other pixels."""
        bands = [Image.fromarray(channel) for channel in pixels]
        image = Image.merge("RGB", bands) if len(bands) == 3 else bands[0]
        if self.alpha:
            image = image.copy()
            image.putalpha(self.alpha)
        content, form = io.BytesIO(), FORMATS[extension]
        kept = {key: value for key, value in self.kept.items() if key != "exif" or form != "TIFF"}
        image.save(content, form, **kept, **({"quality": 95} if form == "JPEG" else {}))
        return content.getvalue()


def read_image(path: str) -> ImageFile:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of size, which has a limit of our own, and of odd metadata
            with Image.open(os.path.expanduser(path), formats=sorted(set(FORMATS.values()))) as image:
                return _decoded(image, path)
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise InputError(f"{path} has far more than {MAX_PIXELS:,} pixels, which is the limit.") from None
    except UnidentifiedImageError:
        raise InputError(f"{path} is not a PNG, TIFF, BMP or JPEG image that can be read.") from None
    except (OSError, ValueError, SyntaxError, EOFError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.") from None


def _decoded(file: Any, path: str) -> ImageFile:
    if file.width * file.height > MAX_PIXELS:
        raise InputError(f"{path} has {file.width:,} x {file.height:,} pixels; the limit is {MAX_PIXELS:,}.")
    if getattr(file, "n_frames", 1) > 1 and file.format != "MPO":  # a camera's JPEG may hold a preview too
        raise InputError(
            f"{path} holds {file.n_frames} images. Save the one to restore as a file of its own."
        )
    is_deep = file.mode.startswith("I")
    was_deep = any(re.search(";16[BLN]", str(tile[3])) for tile in file.tile)
    notes = [f"{path} is read at 8 bits a channel: only grey images keep 16."] * (was_deep and not is_deep)
    is_lossy = file.format in ("JPEG", "MPO") or "jpeg" in str(file.info.get("compression"))
    image = ImageOps.exif_transpose(file)
    kept = {key: image.info[key] for key in ("dpi", "icc_profile", "exif") if image.info.get(key)}
    if image.mode == "F" or (is_deep and not 0 <= np.asarray(image).min() <= np.asarray(image).max() < 2**16):
        raise InputError(f"{path} has 32 bits a pixel, so it has no black and white. Save it with 8 or 16.")
    if is_deep:
        return ImageFile(np.asarray(image).astype(np.uint16)[None], None, is_lossy, kept)
    if image.mode in ("CMYK", "LAB"):
        notes.append(f"{path} is converted from {image.mode} to RGB.")
        kept.pop("icc_profile", None)
    alpha = image.convert("RGBA").getchannel("A") if image.has_transparency_data else None
    bands = np.array([np.asarray(band) for band in image.convert("RGB").split()])
    is_grey = (bands[0] == bands[1]).all() and (bands[1] == bands[2]).all()
    if is_grey and image.mode not in ("L", "LA"):
        kept.pop("icc_profile", None)  # it describes colours
    return ImageFile(bands[:1].copy() if is_grey else bands, alpha, is_lossy, kept, notes)
