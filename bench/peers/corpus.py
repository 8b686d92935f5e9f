"""Real texts with labels: the descriptions of Debian's packages, embedded."""

import hashlib
import os
import re
import subprocess
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import onnxruntime
from huggingface_hub import hf_hub_download
from tokenizers import Tokenizer

from common import Array

# The ONNX form of sentence-transformers/all-MiniLM-L6-v2.
MODEL = "Xenova/all-MiniLM-L6-v2"


@dataclass(frozen=True)
class Package:
    description: str
    source: str
    tags: frozenset[str]


def tagged_packages() -> list[Package]:
    """Those that apt knows and that have tags, in the order of their names."""
    listing = subprocess.run(
        ["apt-cache", "dumpavail"], capture_output=True, check=True, text=True
    ).stdout
    packages = {}
    for stanza in listing.replace("\n ", " ").split("\n\n"):
        fields = dict(re.findall(r"^([\w-]+): (.*)$", stanza, re.MULTILINE))
        if "Tag" in fields and "Description" in fields:
            packages[fields["Package"]] = Package(
                fields["Description"],
                fields.get("Source", fields["Package"]).split()[0],
                frozenset(tag.strip() for tag in fields["Tag"].split(",")),
            )
    return [packages[name] for name in sorted(packages)]


def share_of(package: Package, shares: int) -> int:
    """Divide packages at random, but keep those of one source together."""
    return zlib.crc32(package.source.encode()) % shares


def run_model(texts: list[str]) -> Array:
    tokenizer = Tokenizer.from_file(hf_hub_download(MODEL, "tokenizer.json"))
    session = onnxruntime.InferenceSession(hf_hub_download(MODEL, "onnx/model.onnx"))
    vectors = []
    for text in texts:
        encoding = tokenizer.encode(text)
        ids = np.array([encoding.ids], dtype=np.int64)
        ids = ids[:, : sum(encoding.attention_mask)]
        inputs = {
            "input_ids": ids,
            "attention_mask": np.ones_like(ids),
            "token_type_ids": np.zeros_like(ids),
        }
        mean = session.run(None, inputs)[0][0].mean(axis=0)
        vectors.append(mean / np.linalg.norm(mean))
    return np.array(vectors, dtype=np.float32)


def embed(packages: list[Package]) -> Array:
    """Unit vectors.  They are kept in the user's cache directory."""
    texts = [package.description for package in packages]
    digest = hashlib.sha256("\n".join([MODEL, *texts]).encode()).hexdigest()
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    path = cache / "voldiv" / f"embeddings-{digest[:16]}.npy"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        unfinished = path.with_suffix(f".{os.getpid()}.npy")
        np.save(unfinished, run_model(texts))
        unfinished.replace(path)
    return np.asarray(np.load(path))
