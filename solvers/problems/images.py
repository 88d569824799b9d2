"""Restoring an image as a problem: four from scikit-image, and users' own."""

import base64
import hashlib
import io
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from solvers.problems import impulse_noise
from solvers.problems.impulse_noise import Pixels, Restoration, psnr, spoil
from solvers.problems.suites import suite
from solvers.problems.with_data import Prepared, data_problem

LEVELS = (0.3, 0.5, 0.7, 0.9)
_NAMES = ("camera", "brick", "grass", "gravel")


@dataclass(frozen=True, kw_only=True)
class PreparedImage(Prepared):
    clean: Pixels
    noisy: Pixels
    restoration: Restoration


def _register(name: str, load: Callable[[], Pixels], **details: Any) -> list[str]:
    """Returns its labels at the papers' levels of noise."""

    @data_problem(
        name,
        source="Chan, Ho and Nikolova (2005); Jiang, Liao, Yin and Jian (2022)",
        requires=("0 < noise < 1", "0 <= seed <= 1e9"),
        stop=impulse_noise.STOP,
        max_iter=impulse_noise.MAX_ITER,
        **details,
    )
    def prepare(noise: float = 0.5, seed: int = 1) -> Prepared:
        """2 sum sqrt((v_p - v_q)^2 + 100) over neighbours p, q of which at least one is a spoilt pixel."""
        clean = load()
        noisy = spoil(clean, noise, seed)
        restoration = Restoration(noisy)
        return PreparedImage(
            restoration.objective(),
            restoration.start(),
            lambda u: {"psnr": psnr(restoration.image(u), clean)},
            clean=clean,
            noisy=noisy,
            restoration=restoration,
        )

    return [f"{name}(noise={level})" for level in LEVELS]


def _from_scikit_image(name: str) -> Pixels:
    from skimage import data

    return np.asarray(getattr(data, name)()[None], np.uint8)


@suite("images")
def _images() -> list[str]:
    """Four grey images of 512 x 512 from scikit-image, each at four levels of salt-and-pepper noise."""
    needs = {"packages": ["scikit-image"], "install": '`pip install ".[images]"` in a clone of cg-orch'}
    return [
        label
        for name in _NAMES
        for label in _register(
            f"images/{name}", partial(_from_scikit_image, name), title=name.title(), **needs
        )
    ]


@dataclass(frozen=True)
class OwnImage:
    """A user's clean image as text, so that it is stored and travels as a formula does."""

    name: str
    text: str

    @classmethod
    def of(cls, name: str, pixels: Pixels) -> "OwnImage":
        packed = io.BytesIO()
        np.savez_compressed(packed, pixels=pixels)
        return cls(name, base64.encodebytes(packed.getvalue()).decode())

    def pixels(self) -> Pixels:
        pixels: Pixels = np.load(io.BytesIO(base64.b64decode(self.text)), allow_pickle=False)["pixels"]
        if pixels.ndim != 3 or pixels.dtype not in (np.uint8, np.uint16) or not pixels.size:
            raise ValueError("These are not the pixels of an image.")
        return pixels

    @property
    def digest(self) -> str:
        """Of the pixels, since the same ones may be compressed differently."""
        pixels = self.pixels()
        head = repr((self.name, pixels.shape, pixels.dtype.name)).encode()
        return hashlib.sha256(head + pixels.astype("<u2").tobytes()).hexdigest()[:16]

    def register(self) -> None:
        _register(self.name, self.pixels)
