"""The BiLSTM beside PyTorch's, on one thread."""

import numpy as np
import torch

from benchmarks.timing import race
from dronelab.models import BiLSTM, bilstm


class TorchBiLSTM(torch.nn.Module):
    def __init__(self, width: int, units: int) -> None:
        super().__init__()
        self.lstm = torch.nn.LSTM(width, units, batch_first=True, bidirectional=True)
        self.output = torch.nn.Linear(2 * units, 1)

    def forward(self, sequences: torch.Tensor) -> torch.Tensor:
        _, (last, _) = self.lstm(sequences)
        return self.output(torch.cat([*last], dim=1))[:, 0]


def torch_forecast(weights: np.ndarray, units: int, sequences: np.ndarray) -> np.ndarray:
    """PyTorch's forward pass with our weights."""
    width = sequences.shape[2]
    both, output = bilstm.unpack(weights, units)
    state = {"output.weight": output.reshape(1, -1), "output.bias": weights[-1:]}
    for w, suffix in zip(both, ("l0", "l0_reverse"), strict=True):
        w = w.reshape(4, units, -1)[[0, 1, 3, 2]].reshape(4 * units, -1)  # it has g before o
        state |= {
            f"lstm.weight_ih_{suffix}": w[:, :width],
            f"lstm.weight_hh_{suffix}": w[:, width:-1],
            f"lstm.bias_ih_{suffix}": w[:, -1],
            f"lstm.bias_hh_{suffix}": 0 * w[:, -1],
        }
    network = TorchBiLSTM(width, units).double()
    network.load_state_dict({name: torch.tensor(value) for name, value in state.items()})
    return network(torch.tensor(sequences)).detach().numpy()


def train_in_torch(sequences: np.ndarray, target: np.ndarray, ours: BiLSTM) -> None:
    network = TorchBiLSTM(sequences.shape[2], ours.n_units)
    adam = torch.optim.Adam(network.parameters(), ours.learning_rate)
    x, y = torch.tensor(sequences).float(), torch.tensor(target).float()
    for _ in range(ours.n_epochs):
        for rows in torch.randperm(len(y)).split(ours.batch_size):
            adam.zero_grad()
            torch.nn.functional.mse_loss(network(x[rows]), y[rows]).backward()
            adam.step()


def main() -> None:
    torch.set_num_threads(1)
    random = np.random.default_rng(0)
    sequences, target = random.normal(size=(1826, 7, 4)), random.normal(size=1826)
    X, model = sequences.reshape(len(target), -1), BiLSTM(n_steps=7, random_state=0)
    race(
        "BiLSTM, 40 units, 53 epochs of 1826 weeks of 4 features, PyTorch",
        lambda: model.fit(X, target),
        lambda: train_in_torch(sequences, target, model),
        3,
    )
    theirs = torch_forecast(model.weights_.astype(float), model.n_units, sequences)
    print(f"  largest difference with the same weights: {abs(model.predict(X) - theirs).max():.0e}")
