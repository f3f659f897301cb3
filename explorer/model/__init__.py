"""The model: its parameters and their limits, and m(rho) and r(rho)."""

from explorer.model.definition import (
    PARAMETERS,
    STORED,
    Model,
    check_parameter,
    later_changes,
    parse_parameter,
)

__all__ = ["PARAMETERS", "STORED", "Model", "check_parameter", "later_changes", "parse_parameter"]
