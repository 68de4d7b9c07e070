"""From elements to K, M and the response operator."""
