"""The ``gas`` command. Heavy libraries are imported only once there is work to do."""
