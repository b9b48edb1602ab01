"""The five scikit-learn estimators, their fast paths and their lower bounds."""
