"""Problems that are typed as expressions."""
