"""Stage 4: from rows to stops, depots and vehicles."""
