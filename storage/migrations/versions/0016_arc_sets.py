"""Feedback arc sets, ignored loops, and weights that came with a job's options."""

import sqlalchemy as sa
from alembic import op

revision = "0016"
down_revision = "0015"

_NOT_DELETED = "job_id NOT IN (SELECT id FROM jobs WHERE state = 'deleted')"
_RESULTS = f"""
    id, job_id AS job, source, source_index AS "index", name, vertices, edges, status,
    chordal_bipartite, fvs, fvs_size,
    coalesce(CAST(fvs_weight AS NUMERIC), fvs_size) AS fvs_weight,
    coalesce(CAST(lower_bound AS NUMERIC), fvs_size) AS lower_bound,
    method, coalesce(warnings, '[]') AS warnings, error, analyses,
    CASE WHEN coalesce(fvs_size, fas_size) IS NOT NULL
        THEN coalesce(certified, status = 'optimal' AND chordal_bipartite) END AS certified,
    coalesce(directed, FALSE) AS directed, constraints, cycle, graph6,
    coalesce(assumed, FALSE) AS assumed,
    min_degree, max_degree, girth, components, bipartite, reused_from,
    coalesce(arcs, FALSE) AS arcs, fas, fas_size, CAST(fas_weight AS NUMERIC) AS fas_weight,
    ignored_loops, vertex_weights
    FROM results WHERE {_NOT_DELETED}"""
_ARCS = f"""
    results.id AS result, job_id AS job, {{tail}} AS tail, {{head}} AS head
    FROM results, {{members}} WHERE {_NOT_DELETED}"""
# No text holds a NUL, so that is left spelled out. The first step hides real backslashes.
_FAS = r"replace(replace(fas, '\\', '\u005c'), '\u0000', '\\u0000')"


def _sqlite_label(path: str) -> str:
    """As in `set_member_view`: given a path twice, `json_extract` keeps a number's own text."""
    own, twice = (f"json_extract(fas, {', '.join([path] * times)})" for times in (1, 2))
    return f"""CASE json_type(fas, {path})
        WHEN 'text' THEN json_extract({_FAS}, {path}) WHEN 'array' THEN {own}
        ELSE substr({twice}, 2, (length({twice}) - 3) / 2) END"""


def upgrade() -> None:
    for table in ("results", "tallies"):
        op.add_column(table, sa.Column("arcs", sa.Boolean))
        op.add_column(table, sa.Column("fas_size", sa.Integer))
    for name in ("fas", "fas_weight", "ignored_loops", "vertex_weights"):
        op.add_column("results", sa.Column(name, sa.Text))
    connection = op.get_bind()
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("DROP VIEW result_view")
        create = "CREATE"
        tail, head = (_sqlite_label(f"member.fullkey || '[{end}]'") for end in (0, 1))
        members = "json_each(fas) AS member"
    else:
        create, tail, head = "CREATE OR REPLACE", "member ->> 0", "member ->> 1"
        # A database with a narrow encoding has the character 26 in its escapes.
        members = (
            rf"json_array_elements(CAST(replace({_FAS}, chr(26), '\u001a') AS json)) AS member"
        )
    arcs = _ARCS.format(tail=tail, head=head, members=members)
    connection.exec_driver_sql(f"{create} VIEW result_view AS SELECT {_RESULTS}")
    connection.exec_driver_sql(f"CREATE VIEW set_arc_view AS SELECT {arcs}")
