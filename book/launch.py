"""The buttons that open a lesson on Binder or on a JupyterHub.

The theme's own buttons know three code hosts. These take any, such as a university's.
"""

import re
from typing import Any
from urllib.parse import quote, urlencode

from book import BookError

BINDER = "https://mybinder.org"
HOST, FOLDER = r"https?://[\w-]+(\.[\w-]+)*(:\d+)?", r"(/[\w.~%+-]+)"
PAGE_OF_REPOSITORY = re.compile(r"//[^/]+/[^/]+/[^/]+/(-|tree|blob)/")


def settings(repository: str, branch: str, hub: str) -> dict[str, str]:
    """What the teacher gave, checked. No message repeats an address: it may hold a password."""
    repository, hub = repository.rstrip("/"), hub.rstrip("/")
    if not repository:
        if branch or hub:
            raise BookError("A branch or a hub needs the repository's address too.")
        return {}
    if not re.fullmatch(f"{HOST}{FOLDER}+", repository) or PAGE_OF_REPOSITORY.search(repository):
        raise BookError(
            "The repository's address must be the one to clone, with no password or branch in it, "
            "such as https://example.org/you/dronelab."
        )
    if hub and not re.fullmatch(f"{HOST}{FOLDER}*", hub):
        raise BookError(
            "The hub's address must be that of its front page, such as https://hub.example.org."
        )
    if branch and not re.fullmatch(r"\w[\w./+-]*", branch):
        raise BookError(f"{branch!r} is not the name of a branch. Give one such as main.")
    return {"repository": repository, "branch": branch or "main", "hub": hub.removesuffix("/hub")}


def addresses(notebook: str, repository: str, branch: str, hub: str) -> dict[str, str]:
    """Where each service opens ``notebook``, which is a path in the repository."""
    version = f"{quote(repository, safe='')}/{quote(branch, safe='')}"
    opening = urlencode({"urlpath": f"lab/tree/{notebook}"})
    found = {"Binder": f"{BINDER}/v2/git/{version}?{opening}"}
    if hub:  # nbgitpuller, on the hub, clones the repository into the student's own folder
        folder = repository.rpartition("/")[2].removesuffix(".git")
        pull = {"repo": repository, "branch": branch, "targetpath": folder}
        pull["urlpath"] = f"lab/tree/{folder}/{notebook}"
        found["JupyterHub"] = f"{hub}/hub/user-redirect/git-pull?{urlencode(pull)}"
    return found


def add_buttons(app: Any, page: str, _template: str, context: dict[str, Any], _tree: Any) -> None:
    config = app.config
    if not (config.launch_repository and page.startswith("notebooks/")):
        return
    where = (config.launch_repository, config.launch_branch, config.launch_hub)
    buttons = [
        {
            "type": "link",
            "text": service,
            "tooltip": f"Run this lesson on {service}",
            "icon": f"_static/images/logo_{service.lower()}.svg",
            "url": address,
        }
        for service, address in addresses(f"{page}.ipynb", *where).items()
    ]
    menu = {"type": "group", "tooltip": "Run this lesson", "icon": "fas fa-rocket"}
    context["header_buttons"].append(menu | {"label": "launch-buttons", "buttons": buttons})
