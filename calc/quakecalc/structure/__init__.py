"""Elements, assembly, rigid floors, condensation and the response operator."""
