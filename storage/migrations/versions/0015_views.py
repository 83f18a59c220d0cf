"""The views that other tools read. docs/sql.md promises their columns.

A later migration may add columns at a view's end. On PostgreSQL it must use CREATE OR REPLACE,
which keeps what was granted.
"""

from alembic import op

revision = "0015"
down_revision = "0014"

_VISIBLE = "('queued', 'running', 'done', 'cancelled', 'failed')"
_NOT_DELETED = "job_id NOT IN (SELECT id FROM jobs WHERE state = 'deleted')"

_JOBS = """
    id, state, paused, name, {tags} AS tags, priority, options, {store_where} AS store_where,
    total, optimal, bounded, infeasible, skipped, invalid, failed, assumed, warned, unstored,
    {created_at} AS created_at, {finished_at} AS finished_at
    FROM jobs WHERE state IN {visible}"""
_RESULTS = f"""
    id, job_id AS job, source, source_index AS "index", name, vertices, edges, status,
    chordal_bipartite, fvs, fvs_size,
    coalesce(CAST(fvs_weight AS NUMERIC), fvs_size) AS fvs_weight,
    coalesce(CAST(lower_bound AS NUMERIC), fvs_size) AS lower_bound,
    method, coalesce(warnings, '[]') AS warnings, error, analyses,
    CASE WHEN fvs_size IS NOT NULL
        THEN coalesce(certified, status = 'optimal' AND chordal_bipartite) END AS certified,
    coalesce(directed, FALSE) AS directed, constraints, cycle, graph6,
    coalesce(assumed, FALSE) AS assumed,
    min_degree, max_degree, girth, components, bipartite, reused_from
    FROM results WHERE {_NOT_DELETED}"""
_MEMBERS = f"""
    results.id AS result, job_id AS job, {{vertex}} AS vertex
    FROM results, {{members}} WHERE {_NOT_DELETED}"""

# SQLite would round a label such as 1.50, or a long whole number. Given two paths, `json_extract`
# returns the label's own text twice, as [1.50,1.50].
_TWICE = "json_extract(fvs, member.fullkey, member.fullkey)"
_SQLITE_VERTEX = f"""CASE
    WHEN member.type IN ('text', 'array', 'integer') AND typeof(member.value) != 'real'
    THEN CAST(member.value AS TEXT) ELSE substr({_TWICE}, 2, (length({_TWICE}) - 3) / 2) END"""


def _without_nul(json: str) -> str:
    """No text holds a NUL, so that is left spelled out. The first step hides real backslashes."""
    return rf"replace(replace({json}, '\\', '\u005c'), '\u0000', '\\u0000')"


def _postgresql_json(text: str) -> str:
    """A database with a narrow encoding has the character 26 in its escapes."""
    return rf"CAST(replace({_without_nul(text)}, chr(26), '\u001a') AS json)"


def upgrade() -> None:
    connection = op.get_bind()
    tags = "(SELECT tag FROM job_tags WHERE job_id = jobs.id ORDER BY tag) AS own"
    if connection.dialect.name == "sqlite":
        moment = "strftime('%Y-%m-%dT%H:%M:%fZ', {}, 'unixepoch')"
        parts = {
            "tags": f"(SELECT json_group_array(tag) FROM {tags})",
            "store_where": "json_extract(options, '$.store_where')",
            "vertex": _SQLITE_VERTEX,
            "members": f"json_each({_without_nul('fvs')}) AS member",
        }
    else:
        moment = "to_timestamp({})"
        parts = {
            "tags": f"(SELECT coalesce(CAST(json_agg(tag) AS text), '[]') FROM {tags})",
            "store_where": f"{_postgresql_json('options')} ->> 'store_where'",
            "vertex": "member",
            "members": f"json_array_elements_text({_postgresql_json('fvs')}) AS member",
        }
    parts |= {name: moment.format(name) for name in ("created_at", "finished_at")}
    for name, body in ("job_view", _JOBS), ("result_view", _RESULTS), ("set_member_view", _MEMBERS):
        query = body.format(**parts, visible=_VISIBLE)
        connection.exec_driver_sql(f"CREATE VIEW {name} AS SELECT {query}")
