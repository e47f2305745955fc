"""The earlier place of `EXPORTED_SHEET`, until all import it from its present one."""

from .formats._workbook import EXPORTED_SHEET as EXPORTED_SHEET
