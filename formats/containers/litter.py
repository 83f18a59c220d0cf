"""Files in folders and archives that are plainly no graphs."""

import re

_LITTER = re.compile(
    r"""
      \..* | ~\$.* | .*~ | Icon\r
    | _SUCCESS | _(common_)?metadata | _(started|committed)_\w+  # from Spark
    | thumbs\.db | desktop\.ini | makefile
    | meta\.(?!(csv|tsv|txt|json|g6|s6|gr|gml|graphml|hg|mtx|xlsx|edges)$)[^.]+  # from KONECT
    | readme([._-].*)? | (licen[cs]e|copying|notice|authors|citation|changelog)(\.(txt|cff))?
    | (md5|sha\d+)sums(\.txt)?
    | .*\.(md|rst|pdf|docx?|html?|bib|png|jpe?g|gif|svg|py|r|sh|ipynb|proof|md5|sha\d+)
    """,
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)
_LITTER_FOLDER = re.compile(r"\.(?!\.?$).*|__MACOSX|__pycache__|PaxHeaders?(\..*)?")


def is_litter_folder(name: str) -> bool:
    return _LITTER_FOLDER.fullmatch(name) is not None


def is_litter(path: str) -> bool:
    *folders, name = path.replace("\\", "/").split("/")
    return _LITTER.fullmatch(name) is not None or any(map(is_litter_folder, folders))
