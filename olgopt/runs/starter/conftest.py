"""Lets pytest run in a folder whose name, such as my-model, Python could not import."""

from typing import Any


def pytest_itemcollected(item: Any) -> None:
    for node in item.listchain():
        if type(node).__name__ == "Package":
            node.setup = lambda: None
