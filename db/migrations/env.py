"""Runs migrations inside the transaction that `db.migrate` has opened."""

from alembic import context

from db.migrate import VERSION_TABLE

context.configure(connection=context.config.attributes["connection"], version_table=VERSION_TABLE)
context.run_migrations()
