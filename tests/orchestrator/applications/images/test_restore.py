import numpy as np
import pytest
from PIL import Image
from skimage import data, metrics

from orchestrator.files import image_files
from tests.support.cli import in_process

GREY, COLOUR = data.camera()[100:164, 200:280], data.astronaut()[60:124, 180:260]
ALPHA = np.tile(np.arange(80, dtype=np.uint8) + 100, (64, 1))


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def spoilt(clean):
    draw = np.random.default_rng(1).random(clean.shape)
    return np.where(draw < 0.15, 0, np.where(draw < 0.3, np.iinfo(clean.dtype).max, clean)).astype(
        clean.dtype
    )


def restored(name, out, *words):
    said = in_process("restore", name, "--out", out, *words).stderr
    with Image.open(out) as image:
        return np.asarray(image), said


@pytest.mark.parametrize(
    ("clean", "extension"),
    [
        (GREY, "png"),
        (GREY, "bmp"),
        (COLOUR, "tif"),
        (COLOUR, "BMP"),
        *((GREY * np.uint16(257), e) for e in ("png", "tiff")),
    ],
)
def test_noise_goes_and_every_other_pixel_stays(clean, extension):
    noisy = spoilt(clean)
    Image.fromarray(noisy).save(f"noisy.{extension}")
    pixels, said = restored(f"noisy.{extension}", f"clean.{extension}")
    assert pixels.dtype == clean.dtype and metrics.peak_signal_noise_ratio(clean, pixels) > 28
    spared = (noisy > 0) & (noisy < np.iinfo(clean.dtype).max)
    assert (pixels[spared] == clean[spared]).all() and "cannot be helped" not in said


@pytest.mark.parametrize("clean", [GREY, COLOUR], ids=["grey", "colour"])
def test_transparency_is_kept(clean):
    Image.fromarray(np.dstack([spoilt(clean), ALPHA])).save("noisy.png", dpi=(300, 300))
    pixels, _ = restored("noisy.png", "clean.png")
    assert (pixels[..., -1] == ALPHA).all()
    assert metrics.peak_signal_noise_ratio(clean, pixels[..., :-1].squeeze()) > 28
    with Image.open("clean.png") as image:
        assert image.info["dpi"] == pytest.approx((300, 300), abs=0.1)
    assert "would lose" in in_process("restore", "noisy.png", "--out", "a.jpg", expect=2).stderr


def test_a_palette_is_read_as_its_colours_not_its_indices():
    shuffled = np.random.default_rng(0).permutation(256).astype(np.uint8)
    image = Image.fromarray(np.argsort(shuffled).astype(np.uint8)[spoilt(GREY)])
    image.putpalette(np.repeat(shuffled, 3).tobytes())
    image.save("noisy.png")
    assert metrics.peak_signal_noise_ratio(GREY, restored("noisy.png", "clean.png")[0]) > 28


def test_what_cannot_be_helped_is_said():
    turned = Image.Exif()
    turned[274] = 6
    Image.fromarray(spoilt(GREY)).save("noisy.jpg", exif=turned)
    pixels, said = restored("noisy.jpg", "a.jpg")
    assert "JPEG compression smears" in said and pixels.shape == GREY.T.shape
    Image.fromarray(data.camera()).save("fine.png")
    pixels, said = restored("fine.png", "b.png")
    assert "next to no salt-and-pepper noise" in said and (pixels == data.camera()).all()


def test_with_noise_it_gives_the_table_and_the_figure():
    Image.fromarray(COLOUR).save("$a_b$.png")
    words = ["--noise", 0.7, "--define", "mine = max(0, HS)", "--methods", "mine,lbfgs"]
    shown = in_process("restore", "$a_b$.png", "--out", "out.png", *words).stdout
    first = next(line.split() for line in shown.splitlines() if line.startswith("mine"))
    with Image.open("out.png") as image, Image.open("out-figure.png") as figure:
        assert first[-1] == f"{metrics.peak_signal_noise_ratio(COLOUR, np.asarray(image)):.2f}"
        assert figure.width > 3 * figure.height
    assert "lbfgs" in shown and "convex" in shown


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["missing.png"], "No such file"),
        (["text.png"], "not a PNG"),
        (["cut.png"], "Cannot read"),
        (["large.png"], "the limit is 6,000"),
        (["pages.tif"], "holds 2 images"),
        (["floats.tif"], "32 bits"),
        (["scan.png"], "only black and white"),
        (["a.png", "--out", "a.png"], "overwrite"),
        (["a.png", "--noise", "70"], "between 0 and 1"),
    ],
)
def test_bad_input_writes_nothing(tmp_path, monkeypatch, words, cause):
    monkeypatch.setattr(image_files, "MAX_PIXELS", 6000)
    image = Image.fromarray(GREY)
    image.save("a.png"), image.convert("1").save("scan.png"), image.convert("F").save("floats.tif")
    image.resize((100, 100)).save("large.png"), image.save("pages.tif", save_all=True, append_images=[image])
    (tmp_path / "text.png").write_text("hello")
    (tmp_path / "cut.png").write_bytes((tmp_path / "a.png").read_bytes()[:900])
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert cause in in_process("restore", *words, expect=2).stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
