"""nbgrader reads these settings when it is run in this folder."""

c = get_config()  # noqa: F821

c.CourseDirectory.course_id = "laplace"

# Seconds for a cell. The default of 30 can cut off a simulation that is right but slow.
c.Execute.timeout = 300
