"""What a sample of peaks says by itself: moments, L-moments and plotting positions."""
