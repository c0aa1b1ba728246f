"""What a study asks for besides its inputs: ages, sampling, targets, costs and analyses."""
