"""Pictures of trees and of traces: their layouts, drawn through Graphviz, as TikZ or as text."""
