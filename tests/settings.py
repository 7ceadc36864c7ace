import os
import tempfile

os.environ.setdefault("WARDROSTER_DATA_DIR", tempfile.mkdtemp(prefix="wardroster-tests-"))

from roster_site.settings import *  # noqa: F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
