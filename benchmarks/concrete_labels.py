"""Model-labelled parts of the two real concrete fields, as corners "x,y" a little inside each."""

from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw

SHAPE = (712, 950)


@dataclass(frozen=True)
class Labels:
    """`sand` is smooth, `pitted` is small or pitted sand, and `mixed` has several minerals."""

    path: str
    sand: tuple[str, ...]
    pitted: tuple[str, ...]
    mixed: tuple[str, ...]
    paste: tuple[str, ...]


def polygon(corners: str) -> np.ndarray:
    """Two corners stand for a rectangle."""
    points = [tuple(map(int, corner.split(","))) for corner in corners.split()]
    image = Image.new("1", SHAPE[::-1])
    draw = ImageDraw.Draw(image)
    (draw.rectangle if len(points) == 2 else draw.polygon)(points, fill=1)
    return np.asarray(image).astype(bool)


CRACKED = Labels(
    "nist-concrete/Sample__14_17_.ome.tif",
    sand=(
        "55,140 80,85 150,38 215,42 275,80 278,115 220,140",
        "305,385 340,352 385,372 460,362 560,405 602,440 570,505 470,522 375,530 345,465 305,430",
        "30,650 55,590 58,535 105,512 145,545 180,615 168,680 130,705",
        "185,555 208,500 235,472 292,490 298,555",
        "0,315 60,345 90,395 65,425 0,460",
        "668,705 668,630 695,588 745,585 778,600 770,660 740,705",
        "170,390 212,355 248,402 190,423",
        "280,240 305,185 305,152 357,155 357,215 315,256",
        "378,70 430,38 490,40 490,5 540,8 585,65 390,85",
        "690,412 810,412 835,460 785,518 720,470",
        "482,595 520,568 595,580 598,620 565,652 510,640",
        "173,190 187,182 254,213 245,231 178,212",
    ),
    pitted=(),
    mixed=(
        "475,135 540,118 620,150 590,220 550,248 480,200",
        "708,3 805,3 808,90 770,170 715,185",
        "345,600 400,585 490,705 330,705",
    ),
    paste=(
        "590,240 690,390",
        "200,575 270,660",
        "10,160 90,250",
        "60,450 190,495",
        "895,330 950,700",
        "340,260 410,335",
        "290,95 440,135",
        "490,265 600,330",
    ),
)
COARSE = Labels(
    "nist-concrete/Sample__10_10_.ome.tif",
    sand=(
        "62,355 100,305 212,287 260,370 278,470 245,505 95,537 63,520",
        "150,265 165,205 198,147 218,175 203,257",
        "248,220 290,226 325,290 350,368 315,375 270,300",
    ),
    pitted=(
        "40,50 55,3 163,3 140,60 110,90 55,80",
        "102,160 105,125 140,118 160,145 140,160",
        "0,118 33,120 55,195 125,240 100,272 0,258",
        "178,590 194,590 200,672 178,675",
    ),
    mixed=("345,0 949,0 949,711 470,711 400,400",),
    paste=(
        "20,560 165,690",
        "215,560 410,710",
        "0,290 45,510",
        "230,0 310,70",
    ),
)
