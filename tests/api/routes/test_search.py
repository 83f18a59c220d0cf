"""The filter `search`, beside a plain search in the titles."""

import json
import random

from tests.support.work import finish_jobs

NAMES = [None, "Meadow 100%", "a_b", "Ünï  中", "meadow\\2"]


def title(result):
    return f"{result['source']}[{result['index']}] {result['name'] or result['graph6'] or ''}"


def folded(text):
    return "".join(letter.lower() if letter.isascii() else letter for letter in text)


def test_a_search_finds_the_titles_that_have_its_text(api):
    generator = random.Random(1)
    for source in "sites/Meadow.jsonl", "sites/bog.jsonl":
        graphs = [
            {"name": name, "edges": [[0, v] for v in range(generator.randint(1, 3))]}
            for name in NAMES
        ]
        api.upload("\n".join(map(json.dumps, graphs)).encode() + b"\n[7]", source)
    api.upload(b"Cr\nC~\nBw\n" * 4, "small.g6")
    finish_jobs(api.database)
    everything = api.read("/v1/results")["items"]
    texts = ["MEADOW", "%", "_", "\\", "ï  中", "g6[1]", "small.g6[1] C~", "absent"]
    for result in generator.sample(everything, 8):
        texts.append(title(result)[generator.randrange(8) :].strip())

    for text in texts:
        sort = generator.choice(["input", "-input", "vertices", "-edges"])
        query = {"sort": sort, **generator.choice([{}, {}, {"job": 2}, {"status": "optimal"}])}
        listed = api.read("/v1/results", **query)["items"]
        expected = [it["id"] for it in listed if folded(text) in folded(title(it))]
        found, cursor = [], ""
        while cursor is not None:
            page = api.read("/v1/results", search=text, limit=2, cursor=cursor, **query)
            found, cursor = found + [it["id"] for it in page["items"]], page["next"]
        assert found == expected, text
        del query["sort"]
        assert api.read("/v1/stats", search=text, **query)["total"] == len(expected)
    assert api.read("/v1/stats", search=" Meadow 1…")["total"] == 2
