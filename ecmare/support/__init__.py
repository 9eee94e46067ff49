"""What every layer may use: errors, limits, deadlines, the trampoline and Node.js."""
