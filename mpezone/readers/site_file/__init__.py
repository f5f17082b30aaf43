"""The site file, YAML or JSON, to a Site."""
