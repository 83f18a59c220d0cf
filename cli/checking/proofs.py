"""Checks proof files, and holds each to the command's options and to any given graphs."""

import sys
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from cyclecut.arguments.proofs import Content, graph_in, kind_of, other_kind
from cyclecut.arguments.questions import CannotAsk, question_in
from cyclecut.cli.display.verdicts import ProofVerdict
from cyclecut.cli.errors import CommandError
from cyclecut.cli.inputs import NO_GRAPH, STANDARD_INPUT, read_inputs
from cyclecut.cli.result_file import Reading
from cyclecut.formats import InvalidGraph, ReadOptions, Record, fingerprint, parse
from cyclecut.formats.readers.json.documents import PROOF_MARK
from cyclecut.formats.record import storable
from cyclecut.functions.proof_files import held_to
from cyclecut.functions.verification import about_file, with_minimality_required
from cyclecut.output.writers.proof import labels_in_proof
from cyclecut.solver.checker import Verification, check_proof
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.options import Options
from cyclecut.solver.model.parameters import InvalidOption

_HEAD_BYTES = 200


def is_proof_file(path: str) -> bool:
    if path.lower().endswith(".proof") or not Path(path).is_file():
        return path.lower().endswith(".proof") and not Path(path).is_dir()
    with open(path, "rb") as file:
        return PROOF_MARK.search(file.read(_HEAD_BYTES)) is not None


@dataclass(slots=True)
class ProofChecker:
    """With `graphs`, each proof must be of one of them, and each of them must have a proof."""

    graphs: Sequence[str]
    reading: ReadOptions
    question: Options
    require_minimality: bool
    # For each reading, this has the graphs by their fingerprints, and under None the invalid ones.
    _records: dict[Reading, dict[int | None, list[Record]]] = field(default_factory=dict)
    _proved: set[tuple[str, int]] = field(default_factory=set)

    def verdicts(
        self, paths: Sequence[str], report: Callable[[tuple[int, str, int, float]], object]
    ) -> Iterator[ProofVerdict]:
        def report_share(position: int, path: str, share: float) -> None:
            report((position, path, 0, share))

        all_hold = True
        for position, path in enumerate(paths):
            data = sys.stdin.buffer.read() if path == STANDARD_INPUT else Path(path).read_bytes()
            found, statement, proof = check_proof(data, partial(report_share, position, path))
            if proof is not None:
                found = self._judge(found, proof)
            if found.reason is not None:  # It may quote half a surrogate pair.
                found, all_hold = replace(found, reason=storable(found.reason)), False
            yield ProofVerdict.of(
                storable(path), None, found, statement=tuple(statement) * found.ok
            )
        if all_hold and self._records:
            for records in next(iter(self._records.values())).values():
                for source, index, *_ in records:
                    if (source, index) not in self._proved:
                        yield ProofVerdict(source, index, reason="its proof is missing")

    def _judge(self, found: Verification, proof: Content) -> Verification:
        demanded = self.reading.directed, self.reading.arcs
        kind = demanded if self.reading.strict else max(demanded, kind_of(proof))
        if reason := other_kind(proof, *kind):
            return replace(found, reason=reason)
        if self.require_minimality:
            found = with_minimality_required(found, None, strict=False)
        own = graph_in(proof)
        if not self.graphs:
            return self._held_to(own, found, proof)
        records = self._read(kind)
        # If no graph is like it, the first one shows what differs.
        alike = records.get(_fingerprint(own)) or records.get(None) or next(iter(records.values()))
        verdicts = []
        for record in alike:
            try:
                verdicts.append(self._held_to(parse(record), found, proof))
            except InvalidGraph as error:
                return replace(found, reason=f"the graph is invalid: {error}")
            if verdicts[-1].ok:
                self._proved.add((record.source, record.index))
        return next(filter(None, verdicts), verdicts[0])

    def _held_to(self, graph: Graph, found: Verification, proof: Content) -> Verification:
        try:
            question = question_in(self.question, graph, kind_of(proof)[1], self.reading.strict)
        except (CannotAsk, InvalidOption) as refusal:
            return replace(found, reason=str(refusal))
        question.fixed_weights |= bool(self.graphs)
        return about_file(held_to(question, found, proof), question)

    def _read(self, kind: Reading) -> dict[int | None, list[Record]]:
        if kind not in self._records:
            records = defaultdict(list)
            reading = replace(self.reading, directed=kind[0], arcs=kind[1])
            for record in read_inputs(self.graphs, reading):
                try:
                    key = _fingerprint(parse(record))
                except InvalidGraph:
                    key = None
                records[key].append(record)
            if not records:
                raise CommandError(NO_GRAPH)
            self._records[kind] = records
        return self._records[kind]


def _fingerprint(graph: Graph) -> int | None:
    labels = labels_in_proof(graph.all_labels)
    return fingerprint(replace(graph, labels=labels, weights=None, edge_weights=None))
