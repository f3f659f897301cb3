"""Lessons, read from Markdown files. ``docs/how-to/lessons.md`` has the format.

A step becomes up to three pages: its question, its scene and its answer. They are turned in the
browser, by ``assets/scripts/lesson.js``, so nothing that a student enters reaches the server.
"""
