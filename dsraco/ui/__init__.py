"""The Streamlit app. Only this package and the scripts in pages/ import Streamlit."""
