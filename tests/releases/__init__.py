"""A folder for each release, with a database and a backup that it made. They are never changed."""
