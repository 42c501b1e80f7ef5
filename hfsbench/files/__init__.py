"""Users' files as people save them: text, JSON, TOML, tables and workbooks. It knows nothing of shops or results."""
