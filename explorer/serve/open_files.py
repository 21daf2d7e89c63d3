"""The system's limit on the server's open files, of which every socket is one."""

import sys

FOR_THE_SERVER = 64
# Two for each of a kernel's nine sockets, its websocket, and a browser's six connections.
FOR_A_PAGE = 25


def raise_file_limit(pages: int) -> int:
    """Raise the limit as far as `pages` need, if the system allows. Return how many of them fit."""
    if sys.platform == "win32":  # which has none that can be raised
        return pages
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY:
        return pages
    # Twice the need leaves room for those who wait at a full server.
    wanted = 2 * (FOR_THE_SERVER + FOR_A_PAGE * pages)
    if hard != resource.RLIM_INFINITY:
        wanted = min(wanted, hard)
    while wanted > soft:
        try:
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
            soft = wanted
        except (ValueError, OSError):  # macOS has a ceiling below its hard limit
            wanted = wanted * 9 // 10
    return min(pages, max((soft - FOR_THE_SERVER) // FOR_A_PAGE, 0))
