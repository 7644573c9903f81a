"""Every warning, declared once: a module for each subject, and `Kind` to declare one with."""
