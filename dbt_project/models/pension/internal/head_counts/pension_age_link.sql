-- No age falls. The Dutch one rises by three months once its target is that far ahead (art. 7a
-- AOW), give or take the precision of a stored life expectancy.
create or replace macro internal.pension_age_link_step(past, given) as
struct_pack(age := case
    when not given.is_dutch then greatest(past.age, given.target_age)
    when given.target_age - past.age >= 0.25 - 1e-5 then past.age + 0.25
    else past.age
end);
