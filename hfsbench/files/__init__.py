"""Reading and writing text, JSON, TOML, tables and workbooks as people save them. It knows no shops or results."""
