"""The model: its parameters and their limits, m(rho) and r(rho), and typed laws."""

from explorer.model.definition import (
    LAWS,
    PARAMETERS,
    STORED,
    Model,
    check_model,
    later_changes,
    parse_parameter,
)

__all__ = [
    "LAWS",
    "PARAMETERS",
    "STORED",
    "Model",
    "check_model",
    "later_changes",
    "parse_parameter",
]
