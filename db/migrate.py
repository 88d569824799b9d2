"""Recognising our databases and bringing them up to the current schema."""

from pathlib import Path

from sqlalchemy import Connection, inspect, text

from db.errors import Refused
from db.schema import metadata

VERSION_TABLE = "orch_version"
REVISIONS = ("0001", "0002")
"""Listed here so that opening a current database need not import Alembic."""


def stored_revision(connection: Connection, where: str) -> str | None:
    """The schema's revision, or None where ours can be created."""
    inspector = inspect(connection)
    # Views first: if another process creates the schema in between, our view is not seen without our tables.
    names = {*inspector.get_view_names(), *inspector.get_table_names()}
    if VERSION_TABLE not in names:
        # A Postgres database is often shared with other tables; a file is not.
        foreign = names if connection.dialect.name == "sqlite" else names & {*metadata.tables, "results"}
        if foreign:
            raise Refused(f"{where} is not an orch database: it has a table '{min(foreign)}' of its own.")
        return None
    revision: str | None = connection.scalar(text(f"SELECT version_num FROM {VERSION_TABLE}"))
    if revision not in REVISIONS:
        raise Refused(
            f"{where} was written by a newer version of orch (schema {revision}; this one knows "
            f"{REVISIONS[-1]}). Upgrade orch to open it."
        )
    return revision


def upgrade(connection: Connection, to: str = "head") -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
    command.upgrade(config, to)
