"""The errors that mbelldb raises. Each message is one line: the cause, then the way out."""


class Error(Exception):
    """Bad input, or a job that could not be done."""


class TooLarge(Error):
    """A job past a limit, refused before it uses up the machine."""


class PluginError(Error):
    """A family that failed to load, to declare its objects or to compute them."""


class StoreError(Error):
    """A store that is missing, foreign, damaged, busy or unwritable."""


class FormulaError(Error):
    """A formula that cannot be read or evaluated."""


class CheckFailed(Error):
    """A formula or a term is wrong, so nothing that rests on it is printed."""
