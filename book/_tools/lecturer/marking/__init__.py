"""What `make marks` needs: each student's fleet, the saved answers, and the likely slips.

A returned notebook is only ever read as text. Nothing in it is run.
"""
