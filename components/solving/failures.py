"""The model speaks English, and one failed job may be reported to visitors of any language."""

import re

from components.locales import ENGLISH, N_, _, language

# As model/runtime words them. A test holds the two together.
_KNOWN = (
    N_("The worker stopped twice while solving this. Try a smaller K."),
    N_("The server ran out of memory. Try a smaller K."),
    N_("The solver failed on these settings. The server's log has the details."),
    N_("Stopped at the time limit of {seconds} s. Try a smaller K."),
    N_("Stopped at the memory limit of {allowed} MB. Try a smaller K."),
    N_(
        "At capacity K = {capacity} this needs about {needed} MB of memory, and {allowed} MB is "
        "allowed. Lower K, or raise BETHEDGE_MEMORY_MB."
    ),
)


def translated_failure(message: str) -> str:
    if language() == ENGLISH:
        return message
    for template in _KNOWN:
        pattern = re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>.+)", re.escape(template))
        if found := re.fullmatch(pattern, message):
            return _(template, **found.groupdict())
    return _("This could not be solved. The cause, in English: {message}", message=message)
