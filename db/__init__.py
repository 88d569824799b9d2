"""The database: schema, migrations, and all reading and writing of rows."""
