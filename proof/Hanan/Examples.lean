import Hanan.Check

/-! The specification is not empty: these cases have legal trees, and what is forbidden is. The kernel checks each. -/
namespace Hanan.Examples

/-- A fork at vertex 3 joins three terminals that are 5 apart. -/
def fork : Graph Nat := ⟨[⟨0, 1, 5⟩, ⟨0, 2, 5⟩, ⟨1, 2, 5⟩, ⟨0, 3, 3⟩, ⟨1, 3, 3⟩, ⟨2, 3, 3⟩], [[0], [1], [2]]⟩

/-- No step leaves `side`, which has `a` and not `b`. -/
private theorem apart {V : Type} {T : List (Step V)} {a b : V} (side : List V)
    (closed : ∀ s ∈ T, s.src ∈ side ↔ s.dst ∈ side)
    (split : a ∈ side ∧ b ∉ side) : ¬ Joined (· ∈ T) a b := fun j => split.2 (j.keeps (· ∈ side) closed split.1)

private theorem each {α : Type} {Q : α → Prop} {a l} (first : Q a) (rest : ∀ b ∈ l, Q b) : ∀ b ∈ a :: l, Q b :=
  List.forall_mem_cons.2 ⟨first, rest⟩

private theorem along {V : Type} {P : Problem V} {T : List (Step V)} (s : Step V) (m : s ∈ T) :
    Joined (P.conducts T) s.src s.dst := .single (.inl m)

theorem fork_has_tree : ∃ T, fork.problem.IsTree T ∧ total T = 9 := by
  let T : List Arc := [⟨0, 3, 3⟩, ⟨1, 3, 3⟩, ⟨2, 3, 3⟩]
  have hub : ∀ s ∈ T, Joined (fork.problem.conducts T) 3 s.src := fun s m =>
    (by decide : ∀ s ∈ T, s.dst = 3) s m ▸ (along s m).symm
  refine ⟨T, ⟨⟨apart [0] (by decide) (by decide), apart [1] (by decide) (by decide),
    apart [2] (by decide) (by decide), trivial⟩,
    3, Graph.connects_iff.2 ⟨by decide, fun t m => ?_⟩, hub⟩, rfl⟩
  obtain ⟨s, ms, on⟩ := (by decide : ∀ t ∈ fork.terminals, ∃ s ∈ T, s.src ∈ t) t m
  exact ⟨_, on, hub s ms⟩

theorem triangle_is_no_tree : ¬ fork.problem.IsTree [⟨0, 1, 5⟩, ⟨0, 2, 5⟩, ⟨1, 2, 5⟩] := fun h =>
  h.1.1 ((Joined.single (s := ⟨0, 2, 5⟩) (by decide)).trans (Joined.single (s := ⟨1, 2, 5⟩) (by decide)).symm)

/-- A horizontal layer under a vertical one. The second pin is a shape, and an L-shaped block is beside it. -/
def corner : Net where
  layers := [(some 1, none), (none, some 2)]
  vias := [4]
  pins := [[⟨⟨0, 0, 0⟩, ⟨0, 0, 0⟩⟩], [⟨⟨1, 1, 1⟩, ⟨3, 2, 1⟩⟩]]
  feedThrough := false
  obstacles := [⟨[(4, 0), (8, 0), (8, 2), (6, 2), (6, 4), (4, 4)], Axis.all, [0]⟩]
  closedSeams := false

theorem corner_has_tree : ∃ T, corner.problem.IsTree T ∧ total T = 7 := by
  let T : List (Step Point) := [⟨⟨0, 0, 0⟩, ⟨1, 0, 0⟩, 1⟩, ⟨⟨1, 0, 0⟩, ⟨1, 0, 1⟩, 4⟩, ⟨⟨1, 0, 1⟩, ⟨1, 1, 1⟩, 2⟩]
  have wire := along (P := corner.problem) (T := T) T[0] (by decide)
  have via := wire.trans (along T[1] (by decide))
  have last := via.trans (along T[2] (by decide))
  refine ⟨T, ⟨⟨apart [⟨0, 0, 0⟩] (by decide) (by decide), apart [⟨1, 0, 0⟩] (by decide) (by decide),
    apart [⟨1, 0, 1⟩] (by decide) (by decide), trivial⟩, ⟨0, 0, 0⟩, ⟨?_, ?_⟩, ?_⟩, rfl⟩
  · exact each ⟨.x, by decide⟩ (each ⟨.layer, by decide⟩ (each ⟨.y, by decide⟩ nofun))
  · exact each ⟨⟨0, 0, 0⟩, ⟨_, .head _, fun u => by cases u <;> decide⟩, .refl⟩
      (each ⟨_, ⟨_, .head _, fun u => by cases u <;> decide⟩, last⟩ nofun)
  · exact each .refl (each wire (each via nofun))

/-- Wire may run along the block and in its notch, but not inside, nor the wrong way. A via may be on its side. -/
theorem corner_prices :
    [(4, 0, Axis.x), (6, 3, .x), (5, 3, .x), (0, 0, .y), (4, 1, .layer), (5, 1, .layer)].map
      (fun (x, y, axis) => corner.price ⟨x, y, 0⟩ axis) = [some 1, some 1, none, none, some 4, none] := by decide

/-- The second pin's path may be 2 long. Two blocks touch along y = 5. -/
def bend (closedSeams : Bool) : Plane where
  pins := [⟨0, 0, none⟩, ⟨1, 1, some 2⟩]
  source := ⟨0, by decide⟩
  obstacles := [⟨[(0, 3), (2, 3), (2, 5), (0, 5)], Axis.all, [0]⟩, ⟨[(0, 5), (2, 5), (2, 7), (0, 7)], Axis.all, [0]⟩]
  closedSeams

theorem seam_prices :
    [false, true].map (fun closed => (bend closed).net.price ⟨0, 5, 0⟩ .x) = [some 1, none] := by decide

theorem bend_is_optimal : (Case.plane (bend true)).Has (.optimal 2) := by
  let T : List (Step Point) := [⟨⟨0, 0, 0⟩, ⟨1, 0, 0⟩, 1⟩, ⟨⟨1, 0, 0⟩, ⟨1, 1, 0⟩, 1⟩]
  have first := along (P := (bend true).net.problem) (T := T) T[0] (by decide)
  have path : Path (· ∈ T) ⟨0, 0, 0⟩ ⟨1, 1, 0⟩ 2 :=
    (Path.single (s := T[0]) (by decide)).trans (.single (s := T[1]) (by decide))
  refine ⟨⟨T, ⟨⟨apart [⟨0, 0, 0⟩] (by decide) (by decide), apart [⟨1, 0, 0⟩] (by decide) (by decide), trivial⟩,
    ⟨0, 0, 0⟩, ⟨?_, ?_⟩, each .refl (each first nofun)⟩, ?_, fun _ => ?_, rfl⟩,
    fun _ _ connects keeps _ => Plane.half_perimeter connects.1 keeps⟩
  · exact each ⟨.x, by decide⟩ (each ⟨.y, by decide⟩ nofun)
  · exact each ⟨⟨0, 0, 0⟩, ⟨_, .head _, fun u => by cases u <;> decide⟩, .refl⟩
      (each ⟨⟨1, 1, 0⟩, ⟨_, .head _, fun u => by cases u <;> decide⟩, _, path.mono fun _ => .inl⟩ nofun)
  · exact each ⟨by decide, 0, .start, nofun⟩ (each ⟨by decide, 2, path, by simp⟩ nofun)
  · exact each (fun u => by cases u <;> decide) (each (fun u => by cases u <;> decide) nofun)

end Hanan.Examples
