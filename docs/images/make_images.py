"""Remake the manual's plots of matrices and tables: python docs/images/make_images.py"""

from pathlib import Path

import pqseriation as pq
from pqseriation import datasets, draw

HERE = Path(__file__).parent


def main() -> None:
    matrix = datasets.load("prea_fortin_19")
    draw.save_figure(matrix, HERE / "prea_fortin.png", pq.recognize(matrix))

    pottery = datasets.load("robinson_1951_percentages")
    best = pq.seriate_table(pottery)
    for style in ("heat", "ford", "bertin", "spots"):
        path = HERE / f"deposits_{style}.png"
        draw.save_figure(pottery, path, best, table=True, style=style, percent=True)
    sure, path = pq.stability(pottery, first="IIA"), HERE / "deposits_phases.png"
    draw.save_figure(pottery, path, sure, table=True, style="ford", percent=True, level=0.9)

    deposits = datasets.load("robinson_1951_agreement")
    proof = pq.recognize(deposits).certificate
    draw.save_figure(deposits, HERE / "certificate.png", pq.seriate(deposits), certificate=proof)
    draw.save_figure(deposits, HERE / "near_orders.png", pq.near_orders(deposits, 40))

    hosts = pq.PQTree.from_newick("(((a,b),c),((d,e),(f,g)));")
    parasites = pq.PQTree.from_newick("((a,(d,b)),((g,c),(e,(f,h))));")
    draw.save_tanglegram(hosts, parasites, HERE / "tanglegram.png")


if __name__ == "__main__":
    main()
