"""The DSRACO app. Run it with `streamlit run app.py`."""

import streamlit as st

from dsraco.paths import ROOT
from dsraco.ui.server.routes import routes
from dsraco.ui.server.startup import lifespan

app = st.App(ROOT / "pages" / "navigation.py", routes=routes(), lifespan=lifespan)
