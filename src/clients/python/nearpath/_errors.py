class Error(Exception):
    """nearpath could not do the work: its process was not found or has died, or a device or a disk failed."""

    __module__ = "nearpath"


class InputError(Error, ValueError):
    """The input or an option is wrong. The message names the cause."""

    __module__ = "nearpath"


class SoundingWarning(UserWarning):
    """Something may be wrong with a sounding or its estimate."""

    __module__ = "nearpath"
