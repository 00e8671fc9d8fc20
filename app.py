"""The DSRACO app. Run it with `streamlit run app.py`."""

import streamlit as st
from starlette.middleware import Middleware

from dsraco.paths import ROOT
from dsraco.ui.server.file_cache import FileCache
from dsraco.ui.server.routes import routes
from dsraco.ui.server.startup import lifespan

app = st.App(
    ROOT / "pages" / "navigation.py",
    routes=routes(),
    middleware=[Middleware(FileCache)],
    lifespan=lifespan,
)
