"""Step 1: the profile, that is, the shape (û, ẑ) of the travelling wave as a function of x.

Gas enters from x = +∞ in the unburned state u₊, ignites at x = 0, where û = u_ig, and ends at
x = −∞ in a burned state. Nothing burns on x > 0. `equations` states the equations on x < 0.

Symbols, which the code spells the same way (′ is d/dx). `core.gas` has F, s, a and the states.

    v = û − u_ig        the excess over the ignition threshold
    b = f′(û) − 1       the characteristic speed, relative to the wave; 0 at the sonic point
    ζ = ẑ + Dẑ′         the flux of fuel: 1 at ignition and 0 far behind
    n = ẑ′/ẑ            the rate at which the fuel decays, going backwards
    kφ                  the burning rate, called `rate`

Terms:

    orbit       a solution that leaves a burned state. It need not reach the unburned one.
    mismatch    ln ζ where an orbit reaches û = u_ig. The orbit is a wave if that is 0.
    gas         all the parameters but q
    q_weak      the q at which the orbit from the weak state is a wave
    edge        the q at which strong waves cease to exist: q_weak, a fold, or q_max
    front       the steep rise of û at x = 0
    bench       a flat stretch of a strong wave at the weak state, long when q is near q_weak
    square wave one with a long plateau that hardly burns, and then a thin fire
    CJ          the Chapman–Jouguet wave, at q = q_max, where a = 0
    typed φ     an ignition function given as a formula; the others are built in
    march       to integrate step by step in x

There are two methods. *Sweeps* iterate to a strong or ZND wave, quickly, but their failure proves
nothing. *Shooting* finds the zeros of the mismatch along a family of orbits, and so decides which
waves exist. Read the modules from the top down:

    strong, weak, znd               each kind's solver; `wave` has the `Profile` that they return
    fold                            the edge, by continuation in q
    scan, sensitivity               brackets for all the zeros of the mismatch
    shooting, forward               one orbit and its mismatch; its compiled integration
    sweeps                          the iteration between `fluid_sweep` and `reactant_sweep`
    equations, elements, phi_error  the equations, the discretisation, and φ's error in it
"""
