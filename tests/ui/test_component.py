from dsraco.ui import component
from dsraco.ui.server.session import Session


def test_a_command_is_not_carried_out_again_after_a_reconnection(monkeypatch):
    session, start, stop = Session(), {"name": "start", "id": 5}, {"name": "stop", "id": 7}
    monkeypatch.setattr(component, "current_session", lambda: session)

    def connect_and_send(*commands):
        """Streamlit starts with no state, and the browser's request comes after the first run."""
        monkeypatch.setattr(component.st, "session_state", {})
        component.receive("player")
        component.st.session_state["player"] = {"ask": {"commands": commands}}
        return component.receive("player").commands

    assert connect_and_send(start) == [start]
    assert connect_and_send(start) == []
    assert connect_and_send(start, stop) == [stop]
