"""How the files of each public set are laid out. Some are so regular that a shop's numbers give its file's checksum."""

import hashlib
from collections.abc import Callable, Iterable
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hfsbench.files.document import Document
from hfsbench.instances.formats import flow_shops, hybrid, naderi_json
from hfsbench.instances.instance import Instance


class Layout(NamedTuple):
    """``rows`` gives the lines under the header, for a shop with exactly these ``features``."""

    format: str
    parse: Callable[[Document], list[Instance]]
    suffix: str = ".txt"
    features: frozenset[str] = frozenset()
    rows: Callable[[Instance], Iterable[np.ndarray]] | None = None

    def shop_in(self, text: str, name: str = "shop") -> Instance:
        (shop,) = self.parse(Document(Path(name + self.suffix), text, format=self.format))
        return shop

    def text_of(self, shop: Instance) -> str:
        """What the shop's file would be, if the set had it. The text may hold less than the shop does."""
        if self.rows is None or shop.features != self.features:
            return ""
        lines = ("\t".join(map(str, row.tolist())) + "\t" for row in self.rows(shop))
        return "\n".join([str(shop.num_jobs), str(shop.num_stages), *lines])


def _with_setups(shop: Instance) -> Iterable[np.ndarray]:
    return chain(shop.times, *(matrix for matrix in shop.setups if matrix is not None and matrix.ndim == 2))


LAYOUTS = {
    "ff2020": Layout("stage-rows", hybrid.parse),
    "pra1440": Layout("job-rows", hybrid.parse, rows=lambda shop: [np.array(shop.machines), *shop.times]),
    "sdst-taillard": Layout(flow_shops.WITH_SETUPS, flow_shops.parse, ".txt", frozenset({"setups"}), _with_setups),
    "vrm-tardiness": Layout(
        flow_shops.WITH_DUE_DATES, flow_shops.parse, ".txt", frozenset({"tardiness"}), lambda s: [s.due, *s.times]
    ),
    "naderi2010-sdst": Layout(naderi_json.NAME, naderi_json.parse, ".json"),
}


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
