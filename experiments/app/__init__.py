"""The web page. `evomaint app` runs `page.py` with Streamlit."""
