"""What a PNG shows."""

import base64
import io

import numpy as np
from matplotlib.colors import to_rgb
from PIL import Image
from scipy import ndimage


def saved_picture(widget):
    return base64.b64decode(widget._repr_mimebundle_()[0]["image/png"])


def patches(png, color, least=12):
    """How many separate patches of at least so many pixels have about this colour."""
    pixels = np.asarray(Image.open(io.BytesIO(png)).convert("RGB")) / 255
    labels, _ = ndimage.label(abs(pixels - to_rgb(color)).max(axis=2) < 0.2)
    return int((np.bincount(labels.ravel())[1:] >= least).sum())
