"""Shifts awarded by seniority (Thompson 1997, as given in Danó 2004, section 1.6)."""

from cpsched.seniority.award import Award
from cpsched.seniority.problem import OpenShift, SeniorityEmployee, SeniorityProblem

__all__ = ["Award", "OpenShift", "SeniorityEmployee", "SeniorityProblem"]
