"""`orch audit`: a comparison made again under other conditions, to see what it depends on."""

from orchestrator.studies.audit.finished_audit import Audit, audits_of, report_sections

__all__ = ["Audit", "audits_of", "report_sections"]
