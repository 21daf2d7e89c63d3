"""What is made from an analysis: curves, colours, figures and exports."""
