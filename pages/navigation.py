"""The script that Streamlit runs for every visit. It runs the page that the address names."""

import streamlit as st

from dsraco.ui import shell

st.set_page_config(page_title="DSRACO", page_icon=shell.ICON, layout="wide")
shell.declare_pages().run()
